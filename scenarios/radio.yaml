# Radio settings pass from the network to an eNB to a cell. The paging cycle decides most of the delay.
name: TDD and radio overrides
duration: 15s
network:
  plmn: 001-01
  radio: {paging_cycle: rf32}
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
    - id: 412
      radio: {tdd: sa1}
      cells:
        - {id: 1, tac: 7}
        - {id: 2, tac: 7, radio: {paging_cycle: rf256, sfn_offset: 100}}
steps:
  - write_replace: {message_id: earthquake, serial: 1, warning_type: earthquake, text: Take cover.}
    expect: {completed: all}
expect:
  - {cell: [411/1, 412/1], pages: 32, handsets: {alerted_within: 1s}}
  - {cell: 412/2, pages: 256, first_pass: 2.56s..3s}
