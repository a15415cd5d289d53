# An ETWS warning from S1AP to the handsets: the primary notification in SIB10, then the text in SIB11.
name: Earthquake in one emergency area
duration: 60s
network:
  plmn: 440-10
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7, eais: [130001]}
        - {id: 2, tac: 7, eais: [130001, 010006]}
    - id: 412
      cells:
        - {id: 1, tac: 8, eais: [130001]}
        - {id: 2, tac: 8, eais: [010006]}
    - id: 413
      cells:
        - {id: 1, tac: 9}
steps:
  - at: 0s
    write_replace:
      message_id: earthquake
      serial: 0x3000
      area: {eais: [130001]}
      period: 10s
      broadcasts: 3
      warning_type: earthquake
      text: |-
        緊急地震速報です。強い揺れに備えてください。
        Earthquake early warning. Expect strong shaking within seconds.
        Drop, cover and hold on. Keep away from windows and tall furniture.
    expect: {completed: [411/1, 411/2, 412/1]}
expect:
  - {cell: [411/1, 411/2, 412/1], message_id: earthquake, broadcasts: 3, every: 10s}
  - {cell: [411/1, 411/2, 412/1], handsets: {alerted_within: 4s, alerts: 1}}
  - {cell: [412/2, 413/1], silent: true}
