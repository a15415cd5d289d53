# The last falls due at 297005 ms and pages until 298279 ms.
conformance:
  - clause: enbsim rule 9
    basis: choice
    requirement: Broadcast k falls due k periods after the first
duration: 310s
network:
  plmn: 001-01
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 3s, broadcasts: 100, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, broadcasts: 100, every: 3s, overruns: 0}
  - {cell: all, from: 298s, first_pass: 298420ms}
