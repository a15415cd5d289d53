# The last page is at 1279 ms. The pass from 980 ms began too early, so that from 1460 ms follows.
conformance:
  - clause: enbsim rule 9
    basis: choice
    requirement: A carousel does not end before every handset has been paged and has had a whole pass
duration: 3s
network:
  plmn: 001-01
  radio: {policy: carousel, max_segment: 28}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, broadcasts: 1, pages: 128}
  - {cell: all, from: 1460ms, silent: false}
  - {cell: all, from: 1780ms, silent: false}
  - {cell: all, from: 1781ms, silent: true}
