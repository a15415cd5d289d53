conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: A warning takes priority, so a primary notification reaches handsets within 4 s in a busy cell
duration: 6s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 1s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, concurrent: true}
    expect: {completed: all}
expect:
  - {cell: all, message_id: 4352, handsets: {alerted_within: 4s}}
