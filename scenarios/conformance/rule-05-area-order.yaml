conformance:
  - clause: enbsim rule 5
    basis: choice
    requirement: An area list keeps the request's form and order, without repeats or empty entries
duration: 1s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, area: {tais: [001-01/8, 001-01/99, 001-01/7, 001-01/8]}, text: Take cover}
    expect: {areas: [001-01/8, 001-01/7], listed: [411/3, 411/1, 411/2]}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, area: {eais: [130002, 130001]}, text: Take cover}
    expect: {areas: [130002, 130001], listed: [411/2, 411/3, 411/1, 411/2]}
  - at: 0s
    kill: {message_id: 4370, serial: 0x3001, area: {cells: [411/3]}}
    expect: {listed: [411/3]}
  - at: 0s
    kill: {message_id: 4370, serial: 0x3001, area: {tais: [001-01/8, 001-01/7]}}
    expect: {areas: [001-01/7], listed: [411/1, 411/2]}
