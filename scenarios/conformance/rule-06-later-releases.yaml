conformance:
  - clause: enbsim rule 6
    basis: choice
    requirement: Release 8 handles later IEs and procedures by their criticality, and sends no indications
duration: 3s
network:
  plmn: 001-01
  release: 8
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {error: reject, diagnostics: [142]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, coordinates: {circles: [{centre: [35.68, 139.77], radius_km: 5}]}, text: Take cover}
    expect: {completed: all, reason: tolerated}
  - at: 0s
    kill: {message_id: 4352, serial: 0x3001}
    expect: {error: reject}
  - at: 2s
    restart: 411/1
    expect: {no_answer: true}
expect:
  - {cell: all, broadcasts: 1}
