# The raw PDUs are Reset, Overload Start and Overload Stop.
conformance:
  - clause: TS 36.413 8.7.1
    basis: choice
    requirement: Reset and MME overload leave warnings running
duration: 6s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 2, text: Take cover}
    expect: {completed: all}
  - at: 1s
    raw: 000e000d0000020002400143005c000100
    expect: {message: Reset Acknowledge}
  - at: 1s
    raw: "002240080000010065000100"
    expect: {no_answer: true}
  - at: 2s
    raw: "00230003000000"
    expect: {no_answer: true}
expect:
  - {cell: all, broadcasts: 2}
