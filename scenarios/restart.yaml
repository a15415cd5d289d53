# A failed cell falls silent. Restarted, it has forgotten its warnings, so the CBC must send them again.
name: Failure and restart
duration: 60s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
        - {id: 2, tac: 7}
steps:
  - at: 0s
    write_replace: &warning {message_id: 4371, serial: 1, concurrent: true, period: 10s, broadcasts: 0, text: Flash flood.}
  - at: 15s
    fail: 411/2
    expect: {failed: [411/2]}
  - at: 25s
    restart: 411/2
    expect: {restarted: [411/2]}
  - at: 35s
    write_replace: *warning
    expect: {completed: [411/1, 411/2], reason: [duplicate, started]}
expect:
  - {cell: 411/1, broadcasts: 6, every: 10s}
  - {cell: 411/2, from: 15s, to: 35s, silent: true}
  - {cell: 411/2, from: 35s, broadcasts: 3}
