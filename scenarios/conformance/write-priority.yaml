# The clause says only that the eNB shall prioritise its resources. The 4 s are those of TS 22.268, from end to end.
conformance:
  - clause: TS 36.413 8.12.1.2
    basis: choice
    requirement: Another warning does not keep a primary notification from reaching handsets within 4 s
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: choice
    requirement: Another warning does not keep a primary notification from reaching handsets within 4 s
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
