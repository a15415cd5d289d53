# Its windows are at 20, 180 and so on to 1300 ms.
conformance:
  - clause: enbsim rule 10
    basis: choice
    requirement: SIB10 fills its windows until 20 ms after one paging cycle, and is not repeated
duration: 6s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, period: 2s, broadcasts: 3}
    expect: {completed: all}
expect:
  - {cell: all, primaries: 9, pages: 128}
  - {cell: all, from: 1301ms, silent: true}
