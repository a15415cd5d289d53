conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: With the concurrent indicator, another identifier or serial is broadcast beside the ongoing ones
duration: 8s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 3s, broadcasts: 2, text: Take cover}
    expect: {completed: all}
  - at: 500ms
    write_replace: {message_id: 4371, serial: 0x3001, concurrent: true, period: 3s, broadcasts: 2, text: Take cover}
    expect: {completed: all}
  - at: 1s
    write_replace: {message_id: 4370, serial: 0x3002, concurrent: true, period: 3s, broadcasts: 2, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, message_id: 4370, serial: 0x3001, broadcasts: 2}
  - {cell: all, message_id: 4371, serial: 0x3001, broadcasts: 2}
  - {cell: all, message_id: 4370, serial: 0x3002, broadcasts: 2}
