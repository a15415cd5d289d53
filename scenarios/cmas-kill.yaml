# CMAS warnings share SIB12, and a count of 0 is endless. A Kill stops one and reports its complete passes.
name: Concurrent CMAS warnings and a Kill
duration: 60s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
steps:
  - at: 0s
    write_replace: {message_id: 4371, serial: 1, concurrent: true, period: 10s, broadcasts: 0, text: Flash flood. Do not drive.}
  - at: 3s
    write_replace: {message_id: 4375, serial: 1, concurrent: true, period: 20s, broadcasts: 3, text: High wind. Stay indoors.}
  - at: 35s
    kill: {message_id: 4371, serial: 1}
    expect: {cancelled: {411/1: 4}}
expect:
  - {cell: 411/1, message_id: 4371, from: 35s, silent: true}
  - {cell: 411/1, message_id: 4375, sib: 12, broadcasts: 3, every: 20s}
  - {cell: 411/1, handsets: {alerts: 2}}
