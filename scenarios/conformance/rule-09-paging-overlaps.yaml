# The cycles run from 5 to 3284 ms, with an occasion in each frame.
conformance:
  - clause: enbsim rule 9
    basis: choice
    requirement: With a period shorter than the paging cycle, paging goes on without a break until the last cycle ends
duration: 5s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 1s, broadcasts: 3, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, pages: 328, broadcasts: 3}
