# Each MME of a pool forwards the same warning. The copy is answered, but restarts nothing.
name: One warning from two MMEs
duration: 60s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
steps:
  - at: 0s
    write_replace: &warning {message_id: earthquake, serial: 0x3000, period: 10s, broadcasts: 3, text: Take cover.}
    expect: {completed: [411/1], reason: started}
  - at: 15s
    mme: 2
    write_replace: *warning
    expect: {completed: [411/1], reason: duplicate}
expect:
  - {cell: 411/1, broadcasts: 3, every: 10s, handsets: {alerts: 1}}
