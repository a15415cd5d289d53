conformance:
  - clause: enbsim rule 6
    basis: choice
    requirement: Release 8 handles later IEs and procedures by their criticality, and sends no indications
duration: 1s
network: {plmn: 001-01, release: 8, enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]}
steps:
  - at: 0s
    fail: 411/1
    expect: {no_answer: true, reason: failed}
