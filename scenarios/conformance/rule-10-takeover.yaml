conformance:
  - clause: enbsim rule 10
    basis: choice
    requirement: A newer primary takes SIB10 over, and the older text goes on
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, warning_type: earthquake, text: Take cover}
    expect: {completed: all}
  - at: 480ms
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, concurrent: true}
    expect: {completed: all, reason: replaced}
  - at: 960ms
    write_replace: {message_id: 4353, serial: 0x3001, warning_type: earthquake, concurrent: true}
    expect: {completed: all, reason: replaced}
  - at: 960ms
    kill: {message_id: 4352, serial: 0x3001}
    expect: {cancelled: {}}
expect:
  - {cell: all, message_id: 4370, primaries: 3, broadcasts: 1}
  - {cell: all, message_id: 4352, primaries: 3}
  - {cell: all, message_id: 4353, primaries: 9}
