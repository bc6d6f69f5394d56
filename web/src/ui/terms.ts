/** The trade's terms: how each is written, and what it means in a sentence or two. */

export const TERMS = {
  thd_v: [
    "Voltage THD",
    "Total harmonic distortion: the rms of all harmonic voltages, over the fundamental.",
  ],
  thd_i: [
    "Current THD",
    "The rms of all harmonic currents, over the fundamental current. It looks large at light load.",
  ],
  tdd: ["TDD", "Total demand distortion: the rms of all harmonic currents, over the maximum demand current."],
  pcc: [
    "PCC",
    "Point of common coupling: the bus that the plant shares with other customers, where the limits apply.",
  ],
  il: ["IL", "The maximum demand current at the PCC: the mean of the last twelve monthly maxima."],
  short_circuit_ratio: [
    "Isc/IL",
    "Fault current over maximum demand current at the PCC. The stiffer the supply, the more current is allowed.",
  ],
  fault_level: [
    "Fault level",
    "The three-phase short-circuit power at a bus. The lower, the weaker the supply.",
  ],
  order: ["Order", "A harmonic's frequency over the mains frequency: the 5th is 250 Hz on a 50 Hz supply."],
  resonance: [
    "Resonance",
    "The order at which capacitors and the supply's inductance cancel. Harmonics near it are amplified.",
  ],
  scan: ["Impedance scan", "The impedance that a bus shows at each order. A peak is a parallel resonance."],
  dpf: ["Displacement power factor", "cos φ of the fundamental alone, which capacitors correct."],
  true_pf: ["True power factor", "kW over kVA, harmonics included. Distortion lowers it."],
  detuned: [
    "Detuned bank",
    "Capacitors behind a reactor, tuned below the lowest harmonic so that they cannot resonate with it.",
  ],
  tuned: ["Tuned filter", "Capacitors and a reactor, tuned just below a harmonic to absorb it."],
  quality: ["Quality factor", "How sharply a filter is tuned: the reactor's X/R at the tuned order."],
  duty: ["Duty", "The voltage, current and kvar that a part must carry, in per cent of its rating."],
  k_factor: ["K-factor", "How much harmonic currents multiply a transformer's eddy loss."],
  background: ["Background distortion", "The supply's own harmonic voltages, with the plant disconnected."],
  triplens: [
    "Triplens",
    "Orders 3, 9, 15 and so on. They add in the neutral, and a delta winding stops them.",
  ],
  scenario: [
    "Scenario",
    "Another state of the plant, such as light load or a weak grid. The verdict covers all of them.",
  ],
  tie: ["Bus tie", "A breaker between two buses of one voltage. Closed, it makes them one."],
  vector_group: [
    "Vector group",
    "A transformer's winding connections and phase shift. Dyn11: delta, star with neutral, 30° leading.",
  ],
  assumed: ["Assumed", "A typical value that Quietbus chose. Enter your own, and the mark goes."],
} as const satisfies Record<string, readonly [name: string, help: string]>;

export type TermName = keyof typeof TERMS;
