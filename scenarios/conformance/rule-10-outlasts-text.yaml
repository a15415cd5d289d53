# SIB12 has the earlier window already, so the pass at 4500 ms comes before the last SIB10, at 4520 ms.
conformance:
  - clause: enbsim rule 10
    basis: choice
    requirement: A warning whose text has ended is ongoing until its primary has too
duration: 6s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 60s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 3200ms
    write_replace: {message_id: 4371, serial: 0x3001, concurrent: true, warning_type: earthquake, text: Take cover}
    expect: {completed: all}
  - at: 4510ms
    kill: {message_id: 4371, serial: 0x3001, area: {cells: [411/1]}}
    expect: {cancelled: {411/1: 1}}
  - at: 4521ms
    kill: {message_id: 4371, serial: 0x3001}
    expect: {cancelled: {}}
expect:
  - {cell: 411/1, message_id: 4371, primaries: 8}
  - {cell: [411/2, 411/3], message_id: 4371, primaries: 9, broadcasts: 1, first_pass: 4500ms}
