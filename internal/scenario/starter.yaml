name: My first warning
duration: 60s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7, eais: [130001]}
        - {id: 2, tac: 8}
steps:
  - at: 0s
    write_replace:
      message_id: earthquake
      serial: 0x3000
      area: {eais: [130001]} # or cells: [411/1], or tais: [001-01/7]
      period: 10s
      broadcasts: 3
      warning_type: earthquake
      text: Earthquake. Expect strong shaking.
    expect: {completed: [411/1]}
expect:
  - {cell: 411/1, broadcasts: 3, every: 10s}
  - {cell: 411/1, handsets: {alerted_within: 4s, text: Earthquake. Expect strong shaking.}}
  - {cell: 411/2, silent: true}
