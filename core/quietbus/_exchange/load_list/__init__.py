"""A motor or load schedule, from CSV, xlsx or a paste, as elements of a study.

`tables` finds the rows, `columns` what each column holds, `rows` reads them as loads (with `cells`,
`duty` and `kinds`), and `placing` puts them on buses.
"""
