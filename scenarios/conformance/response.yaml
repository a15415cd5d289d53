conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: A response comes back even if no cell broadcasts, and then it has no list
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, area: {tais: [001-01/99]}, text: Take cover}
    expect: {hex: [2024000f000002006f00021100007000023001]}
expect:
  - {cell: all, silent: true}
