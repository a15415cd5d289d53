# The cycle is from 5 to 1284 ms, and TS 36.304 7.2 gives its occasions. The window at 1300 ms serves only if the
# last page is at 1280 ms or before: it is just in time in 411/7 and 411/8, and 1 ms too early in 411/6.
conformance:
  - clause: enbsim rule 8
    basis: choice
    requirement: With any nB, in FDD and TDD, one cycle pages every handset at its own occasion, and the pass follows the last
duration: 2s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7, radio: {nb: fourT}}
        - {id: 2, tac: 7, radio: {nb: twoT}}
        - {id: 3, tac: 7, radio: {nb: oneT}}
        - {id: 4, tac: 7, radio: {nb: halfT}}
        - {id: 5, tac: 7, radio: {nb: oneThirtySecondT}}
        - {id: 6, tac: 7, radio: {nb: fourT, tdd: sa2}}
        - {id: 7, tac: 7, radio: {nb: twoT, tdd: sa2}}
        - {id: 8, tac: 7, radio: {nb: oneT, tdd: sa2}}
        - {id: 9, tac: 7, radio: {nb: halfT, tdd: sa2}}
        - {id: 10, tac: 7, radio: {nb: oneThirtySecondT, tdd: sa2}}
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, handsets: {text: Take cover}}
  - {cell: 411/1, pages: 512, first_pass: 1460ms}
  - {cell: 411/1, from: 5ms, to: 1285ms, pages: 512}
  - {cell: 411/2, pages: 256, first_pass: 1460ms}
  - {cell: 411/2, from: 9ms, to: 1285ms, pages: 256}
  - {cell: 411/3, pages: 128, first_pass: 1300ms}
  - {cell: 411/3, from: 9ms, to: 1280ms, pages: 128}
  - {cell: 411/4, pages: 64, first_pass: 1300ms}
  - {cell: 411/4, from: 9ms, to: 1270ms, pages: 64}
  - {cell: 411/5, pages: 4, first_pass: 1140ms}
  - {cell: 411/5, from: 9ms, to: 970ms, pages: 4}
  - {cell: 411/6, pages: 512, first_pass: 1460ms}
  - {cell: 411/6, from: 5ms, to: 1282ms, pages: 512}
  - {cell: 411/7, pages: 256, first_pass: 1300ms}
  - {cell: 411/7, from: 5ms, to: 1281ms, pages: 256}
  - {cell: 411/8, pages: 128, first_pass: 1300ms}
  - {cell: 411/8, from: 10ms, to: 1281ms, pages: 128}
  - {cell: 411/9, pages: 64, first_pass: 1300ms}
  - {cell: 411/9, from: 20ms, to: 1281ms, pages: 64}
  - {cell: 411/10, pages: 4, first_pass: 1300ms}
  - {cell: 411/10, from: 320ms, to: 1281ms, pages: 4}
