# A cell as commercial networks run them, described by its own SIB1 and SIB2. Both were made for this example;
# `enbsim decode HEX` shows them. Three ordinary SI messages leave one window free, so the warning SIBs share it.
name: A carousel on a real schedule
duration: 40s
network:
  plmn: 001-01
  radio:
    sib1: 4040040300070019b018006100810822621b6800                        # ms20; rf8, rf32 and rf64
    sib2: 008080000002c0000000000000000000000000000000000043001000000000  # paging rf64, halfT; MBSFN
    policy: carousel
    copies: 2
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
handsets:
  - {name: late, cell: 411/1, arrives: 5s}
steps:
  - write_replace: {message_id: earthquake, serial: 1, warning_type: earthquake, period: 15s, broadcasts: 2, text: Take cover.}
    expect: {completed: all}
expect:
  - {cell: 411/1, broadcasts: 2, handsets: {alerted_within: 1s, text: Take cover.}}
  # With one pass each period, this handset would wait ten seconds.
  - {handset: {name: late, alerted_within: 500ms, text: Take cover.}}
  - {cell: 411/1, from: 31s, silent: true}
