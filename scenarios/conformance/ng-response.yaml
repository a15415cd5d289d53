conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: A response comes back even if no cell broadcasts, and then it has no list
duration: 3s
network: ng-network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, area: {tais: [001-01/99]}, text: Take cover}
    expect: {hex: [2033000f000002002300021100005f00023001]}
expect:
  - {cell: all, silent: true}
