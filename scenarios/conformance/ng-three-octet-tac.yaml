conformance:
  - clause: TS 38.413 9.3.3.10
    basis: specification
    requirement: Tracking areas that differ only in the first of their three octets are different areas
duration: 4s
network:
  plmn: 001-01
  gnbs: [{id: 411, cells: [{id: 1, tac: 7}, {id: 2, tac: 0x010007}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, area: {tais: [001-01/0x010007]}, text: Take cover}
    expect: {completed: [411/2]}
expect:
  - {cell: 411/2, broadcasts: 1}
  - {cell: 411/1, silent: true}
