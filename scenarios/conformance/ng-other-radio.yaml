# The list has the E-UTRA cell 411/1.
conformance:
  - clause: TS 38.413 9.3.1.37
    basis: choice
    requirement: A list of E-UTRA cells names no cell of a gNB, and is not taken for an unknown form
duration: 3s
network: ng-network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, area: {cells: [411/1]}, text: Take cover}
    fault: {set: {area: "0000000000f1100019b010"}}
    expect: {hex: [2033000f000002002300021100005f00023001]}
expect:
  - {cell: all, silent: true}
