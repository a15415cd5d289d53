# A step reaches each node in its own protocol: S1AP for the eNB, and NGAP for the gNB.
name: Warnings in LTE and NR
description: An earthquake warning goes to a tracking area of both radios, and a flood warning to one NR cell until it is cancelled.
duration: 40s
network:
  plmn: 001-01
  nr_radio: {scs: 30, tdd: DDDSU}
  enbs:
    - id: 411
      cells: [{id: 1, tac: 7}]
  gnbs:
    - id: 500
      cells: [{id: 1, tac: 7}, {id: 2, tac: 0x010203}]
steps:
  - at: 0s
    write_replace:
      message_id: earthquake
      serial: 0x3000
      area: {tais: [001-01/7]}
      period: 10s
      broadcasts: 2
      warning_type: earthquake
      text: Take cover.
    expect: {completed: [411/1, 500/1]}
  - at: 15s
    write_replace:
      message_id: 4370
      serial: 0x3000
      area: {cells: [500/2]}
      concurrent: true
      period: 5s
      broadcasts: 0
      text: Flood warning. Leave the valley.
    expect: {completed: [500/2]}
  - at: 30s
    to: gnb
    kill: {message_id: 4370, serial: 0x3000}
    expect: {message: PWS Cancel Response, cancelled: {500/2: 3}}
expect:
  - {tai: 001-01/7, broadcasts: 2, primary: true, handsets: {alerted_within: 4s, text: Take cover.}}
  - {cell: 411/1, sib: 11}
  - {cell: 500/1, sib: 7}
  - {cell: 500/2, sib: 8, broadcasts: 3, every: 5s}
