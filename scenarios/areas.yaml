# A warning area is a list of tracking areas or of cells. A TAI matches on any PLMN that a cell broadcasts.
name: Areas by TAI and by cell
duration: 30s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
        - {id: 2, tac: 7, plmns: [001-02]}
        - {id: 3, tac: 8}
        - {id: 4, tac: 9}
steps:
  - at: 0s
    write_replace: {message_id: tsunami, serial: 1, area: {tais: [001-02/7]}, text: Leave the shore.}
    expect: {completed: [411/2], areas: [001-02/7]}
  - at: 10s
    write_replace: {message_id: tsunami, serial: 2, area: {cells: [411/3, 411/1]}, text: Leave the river.}
    expect: {listed: [411/3, 411/1]}
expect:
  - {cell: 411/2, handsets: {text: Leave the shore., alerts: 1}}
  - {cell: [411/1, 411/3], handsets: {text: Leave the river., alerts: 1}}
  - {cell: 411/4, silent: true}
