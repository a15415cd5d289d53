conformance:
  - clause: TS 36.413 8.12.1.3
    basis: specification
    requirement: Without the concurrent indicator, count 1 and period 0 send the text once
ng_conformance:
  - clause: TS 38.413 8.9.1.4
    basis: specification
    requirement: Without the concurrent indicator, count 1 and period 0 send the text once
duration: 5s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, period: 0s, broadcasts: 1, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, broadcasts: 1}
