# Pages run from 9 to 1279 ms, and windows open 20 ms into each 160 ms.
conformance:
  - clause: enbsim rule 8
    basis: choice
    requirement: A broadcast is one whole paging cycle, then one pass, and reaches every handset
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, pages: 128, broadcasts: 1, first_pass: 1300ms}
  - {cell: all, handsets: {text: Take cover, text_within: 1300ms}}
