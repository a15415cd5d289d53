conformance:
  - clause: enbsim rule 4
    basis: choice
    requirement: A request without the indicator replaces every warning in its cells, even with an older serial
duration: 6s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3005, period: 2s, broadcasts: 9, text: Take cover}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4371, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 2s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    expect: {completed: all, reason: replaced}
expect:
  - {cell: all, to: 2s, broadcasts: 3}
  - {cell: all, from: 2s, broadcasts: 1}
  - {cell: all, from: 2s, message_id: 4352, serial: 0x3001, broadcasts: 1}
