conformance:
  - clause: enbsim rule 2
    basis: choice
    requirement: The concurrent indicator chooses SIB12 over SIB11; the identifier plays no part
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, area: {cells: [411/1]}, text: Take cover}
    expect: {completed: [411/1]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, concurrent: true, area: {cells: [411/2]}, text: Take cover}
    expect: {completed: [411/2]}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, area: {cells: [411/3]}, warning_type: tsunami, text: Take cover}
    expect: {completed: [411/3]}
expect:
  - {cell: 411/1, sib: 11, primary: false}
  - {cell: 411/2, sib: 12, primary: false}
  - {cell: 411/3, sib: 12, primary: true}
