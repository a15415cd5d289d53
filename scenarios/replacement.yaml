# A request without the concurrent indicator replaces what is on the air, but only in the cells that it names.
name: An update replaces a warning
duration: 60s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
        - {id: 2, tac: 7}
steps:
  - at: 0s
    write_replace: {message_id: tsunami, serial: 0x3000, period: 10s, broadcasts: 5, text: Waves of 1 m.}
  - at: 15s
    write_replace: {message_id: tsunami, serial: 0x3001, area: {cells: [411/1]}, period: 10s, broadcasts: 3, text: Waves of 3 m.}
    expect: {completed: [411/1], reason: replaced}
expect:
  - {cell: 411/1, serial: 0x3000, broadcasts: 2}
  - {cell: 411/1, serial: 0x3001, broadcasts: 3, handsets: {text: Waves of 3 m.}}
  - {cell: 411/2, serial: 0x3000, broadcasts: 5}
