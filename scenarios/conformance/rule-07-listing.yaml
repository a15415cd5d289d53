# The boundary at 80 ms has its SIB1 in subframe 5.
conformance:
  - clause: enbsim rule 7
    basis: choice
    requirement: SIB1 lists each warning SIB from the next 80 ms boundary, until it is no longer needed
duration: 4s
network: network.yaml
steps:
  - at: 10ms
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, text: Take cover}
    expect: {completed: all}
  - at: 10ms
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, to: 85ms, silent: true, lists: []}
  - {cell: all, to: 86ms, lists: [10, 11, 12]}
  - {cell: all, lists: []}
