# With over 64 cells none is watched, so the counts come from the closed form.
# Passes of 640 ms run back to back from 1300 ms, and the 1,000th ends at 641140 ms.
conformance:
  - clause: enbsim rule 9
    basis: choice
    requirement: An overloaded cell that nobody watches reports the counts of one that is watched
duration: 2001s
network:
  plmn: 001-01
  radio: {max_segment: 21}
  generate: {enbs: 1, cells_per_enb: 65}
steps:
  - at: 0ms
    write_replace: {message_id: 4370, serial: 1, concurrent: true, period: 1s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 0ms
    write_replace: {message_id: 4371, serial: 1, concurrent: true, period: 1s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 0ms
    write_replace: {message_id: 4372, serial: 1, concurrent: true, period: 2s, broadcasts: 20, text: Take cover}
    expect: {completed: all}
  - {at: 100000ms, kill: {message_id: 4370, serial: 1, area: {cells: [1/1]}}, expect: {cancelled: {1/1: 67}}}
  - {at: 100000ms, kill: {message_id: 4371, serial: 1, area: {cells: [1/1]}}, expect: {cancelled: {1/1: 67}}}
  - {at: 100000ms, kill: {message_id: 4372, serial: 1, area: {cells: [1/1]}}, expect: {cancelled: {}}}
  - {at: 641140ms, kill: {message_id: 4370, serial: 1, area: {cells: [1/2]}}, expect: {cancelled: {1/2: 490}}}
  - {at: 641140ms, kill: {message_id: 4371, serial: 1, area: {cells: [1/2]}}, expect: {cancelled: {1/2: 489}}}
  - {at: 641140ms, kill: {message_id: 4372, serial: 1, area: {cells: [1/2]}}, expect: {cancelled: {}}}
  - {at: 641141ms, kill: {message_id: 4370, serial: 1, area: {cells: [1/3]}}, expect: {cancelled: {1/3: 490}}}
  - {at: 641141ms, kill: {message_id: 4371, serial: 1, area: {cells: [1/3]}}, expect: {cancelled: {1/3: 490}}}
  - {at: 641141ms, kill: {message_id: 4372, serial: 1, area: {cells: [1/3]}}, expect: {cancelled: {}}}
  - {at: 2000000ms, kill: {message_id: 4370, serial: 1, area: {cells: [1/4]}}, expect: {cancelled: {1/4: 1552}}}
  - {at: 2000000ms, kill: {message_id: 4371, serial: 1, area: {cells: [1/4]}}, expect: {cancelled: {1/4: 1551}}}
  - {at: 2000000ms, kill: {message_id: 4372, serial: 1, area: {cells: [1/4]}}, expect: {cancelled: {}}}
