"""The notices of the page's packages."""

from builder import licences
from builder.environment import node


def test_a_package_brings_the_notices_of_what_it_may_have_bundled():
    node()
    notices = licences.of_page_packages(["src/main.tsx", "node_modules/@preact/signals/dist/signals.mjs"])
    assert "\n@preact/signals " in notices
    assert "\n@preact/signals-core " in notices
    assert "\nd3 " not in notices
