# With over 64 cells none is watched, so the counts come from the closed form.
# Each pass has 2 segments. The first ends at 1460 ms.
conformance:
  - clause: enbsim rule 9
    basis: choice
    requirement: A cell that nobody watches reports the counts of one that is watched
duration: 1001s
network:
  plmn: 001-01
  radio: {max_segment: 42}
  generate: {enbs: 1, cells_per_enb: 65}
steps:
  - at: 0ms
    write_replace: {message_id: 4370, serial: 1, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 0ms
    write_replace: {message_id: 4371, serial: 1, concurrent: true, period: 3s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 0ms
    write_replace: {message_id: 4372, serial: 1, concurrent: true, period: 5s, broadcasts: 20, text: Take cover}
    expect: {completed: all}
  - {at: 1460ms, kill: {message_id: 4370, serial: 1, area: {cells: [1/1]}}, expect: {cancelled: {1/1: 0}}}
  - {at: 1460ms, kill: {message_id: 4371, serial: 1, area: {cells: [1/1]}}, expect: {cancelled: {1/1: 0}}}
  - {at: 1460ms, kill: {message_id: 4372, serial: 1, area: {cells: [1/1]}}, expect: {cancelled: {1/1: 0}}}
  - {at: 1461ms, kill: {message_id: 4370, serial: 1, area: {cells: [1/2]}}, expect: {cancelled: {1/2: 1}}}
  - {at: 1461ms, kill: {message_id: 4371, serial: 1, area: {cells: [1/2]}}, expect: {cancelled: {1/2: 0}}}
  - {at: 1461ms, kill: {message_id: 4372, serial: 1, area: {cells: [1/2]}}, expect: {cancelled: {1/2: 0}}}
  - {at: 301460ms, kill: {message_id: 4370, serial: 1, area: {cells: [1/3]}}, expect: {cancelled: {1/3: 150}}}
  - {at: 301460ms, kill: {message_id: 4371, serial: 1, area: {cells: [1/3]}}, expect: {cancelled: {1/3: 100}}}
  - {at: 301460ms, kill: {message_id: 4372, serial: 1, area: {cells: [1/3]}}, expect: {cancelled: {}}}
  - {at: 301461ms, kill: {message_id: 4370, serial: 1, area: {cells: [1/4]}}, expect: {cancelled: {1/4: 151}}}
  - {at: 301461ms, kill: {message_id: 4371, serial: 1, area: {cells: [1/4]}}, expect: {cancelled: {1/4: 100}}}
  - {at: 301461ms, kill: {message_id: 4372, serial: 1, area: {cells: [1/4]}}, expect: {cancelled: {}}}
  - {at: 1000000ms, kill: {message_id: 4370, serial: 1, area: {cells: [1/5]}}, expect: {cancelled: {1/5: 500}}}
  - {at: 1000000ms, kill: {message_id: 4371, serial: 1, area: {cells: [1/5]}}, expect: {cancelled: {1/5: 333}}}
  - {at: 1000000ms, kill: {message_id: 4372, serial: 1, area: {cells: [1/5]}}, expect: {cancelled: {}}}
