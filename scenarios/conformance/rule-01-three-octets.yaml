conformance:
  - clause: enbsim rule 1
    basis: choice
    requirement: All three octets of an Emergency Area ID count
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, area: {eais: [140001, 130101, 130003]}, text: Take cover}
    expect: {completed: []}
expect:
  - {cell: all, silent: true}
