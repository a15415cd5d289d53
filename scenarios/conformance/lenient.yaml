conformance:
  - clause: TS 36.413 10.3.6
    basis: choice
    requirement: A lenient eNB accepts IEs out of order and an empty indicator with a note, but no repeated IE
duration: 3s
network:
  plmn: 001-01
  lenient: true
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}
    fault: {reorder: [dcs]}
    expect: {completed: all, reason: tolerated}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3002, concurrent: true, text: Take cover}
    fault: {set: {concurrent: ""}}
    expect: {completed: all, reason: tolerated}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3003, concurrent: true, text: Take cover}
    fault: {repeat: [dcs]}
    expect: {error: abstract-syntax-error-falsely-constructed-message}
expect:
  - {cell: all, broadcasts: 2, sib: 12}
