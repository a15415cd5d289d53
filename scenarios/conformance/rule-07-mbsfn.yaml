# The window has subframes 5 to 9 of an even frame. SIB1 takes 5, and MBSFN 6 and 7.
conformance:
  - clause: enbsim rule 7
    basis: choice
    requirement: An SI message keeps out of MBSFN subframes
duration: 3s
network:
  plmn: 001-01
  radio: {si_window: ms5, mbsfn: [{subframes: "000110"}]}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, first_pass: 1448ms, handsets: {text: Take cover}}
