conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: Without the concurrent indicator, the text goes out as often as requested
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: Without the concurrent indicator, the text goes out as often as requested
duration: 10s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, period: 2s, broadcasts: 3, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, broadcasts: 3}
  - {cell: all, to: 3900ms, broadcasts: 0..2}
