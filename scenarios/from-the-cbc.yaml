# With a core, steps begin at the CBC and go through a pool of MMEs. The CBC turns to
# the next MME when one is silent, reloads restarted cells, and the 4 s count from it.
name: From the CBC, with an MME down
duration: 60s
network:
  plmn: 001-01
  enbs:
    - {id: 411, cells: [{id: 1, tac: 7}, {id: 2, tac: 7}]}
    - {id: 412, cells: [{id: 1, tac: 8}]}
core: {mmes: 2, sbc_delay: 40ms, s1_delay: 15ms, timeout: 1s}
steps:
  - at: 0s
    fail: {mme: 1}
  - at: 0s
    list_of_tais: [001-01/7]
    write_replace:
      message_id: tsunami
      serial: 0x3001
      period: 10s
      broadcasts: 5
      warning_type: tsunami
      text: Tsunami warning. Move to high ground.
    expect: {completed: [411/1, 411/2], reason: retried}
  - at: 15s
    restart: {cells: [411/2]}
    expect: {restarted: [411/2], reason: reloaded}
  - at: 30s
    mme: 2
    kill: {message_id: tsunami, serial: 0x3001}
    expect: {cancelled: {411/1: 3, 411/2: 2}}
expect:
  - {cell: 411/1, handsets: {alerted_within: 4s, alerts: 1}}
  - {cell: 412/1, silent: true}
