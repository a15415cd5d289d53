# The two warnings differ in nothing else.
conformance:
  - clause: enbsim rule 2
    basis: choice
    requirement: The concurrent indicator chooses SIB12 over SIB11; the identifier plays no part
duration: 2s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, area: {cells: [411/1]}, text: Take cover}
    expect: {completed: [411/1]}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, area: {cells: [411/2]}, text: Take cover}
    expect: {completed: [411/2]}
expect:
  - {cell: 411/1, sib: 11}
  - {cell: 411/2, sib: 12}
