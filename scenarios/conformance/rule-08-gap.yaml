# The window at 1290 ms opens only 11 ms after the last page.
conformance:
  - clause: enbsim rule 8
    basis: choice
    requirement: The pass waits for a window that opens 20 ms after the last page, and sends a segment a window
duration: 3s
network:
  plmn: 001-01
  radio: {si_window: ms10, max_segment: 42}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, first_pass: 1450ms, segments: 2}
  - {cell: all, to: 1610ms, broadcasts: 0}
  - {cell: all, to: 1611ms, broadcasts: 1}
