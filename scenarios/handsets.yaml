# Repetition is for the handsets that come late or lose frames. Each still alerts only once.
name: A late and a lossy handset
duration: 60s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
handsets:
  - {name: late, cell: 411/1, arrives: 12s}
  - {name: too late, cell: 411/1, arrives: 55s}
  - {name: lossy, cell: 411/1, ue_id: 300, loss: 0.5, seed: 1}
steps:
  - write_replace: {message_id: tsunami, serial: 1, period: 5s, broadcasts: 10, text: Leave the shore.}
expect:
  - {from: 12s, to: 20s, handset: {name: late, text: Leave the shore.}}
  - handset: {name: too late, alerts: 0}
  - handset: {name: lossy, text: Leave the shore., alerts: 1}
