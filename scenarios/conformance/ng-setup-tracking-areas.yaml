conformance:
  - clause: TS 38.413 8.7.1
    basis: choice
    requirement: NG Setup gives every tracking area of every cell, so an AMF finds the gNB by any of them
duration: 4s
network:
  plmn: 001-01
  gnbs: [{id: 411, cells: [{id: 1, tac: 7}, {id: 2, tac: 8}, {id: 3, tac: 7, plmns: [001-02]}]}]
core: {amfs: 1}
steps:
  - list_of_tais: [001-01/7]
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, area: {tais: [001-01/7]}, text: Take cover}
    expect: {completed: [411/1, 411/3]}
  - list_of_tais: [001-01/8]
    write_replace: {message_id: 4370, serial: 0x3002, concurrent: true, area: {tais: [001-01/8]}, text: Take cover}
    expect: {completed: [411/2]}
  - list_of_tais: [001-02/7]
    write_replace: {message_id: 4370, serial: 0x3003, concurrent: true, area: {tais: [001-02/7]}, text: Take cover}
    expect: {completed: [411/3]}
