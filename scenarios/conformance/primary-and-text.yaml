conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: A request with a Warning Type and text sends both the primary notification and the text
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: A request with a Warning Type and text sends both the primary notification and the text
duration: 5s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4353, serial: 0x3001, warning_type: tsunami, period: 60s, broadcasts: 2, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, primary: true, warning_type: tsunami}
  - {cell: all, broadcasts: 1.., handsets: {text: Take cover}}
