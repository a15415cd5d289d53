# With over 64 cells none is watched, so a Kill on each side of a pass shows its window.
# SIB10 has the first slot until 1300 ms, so SIB12 gets the second, and sends at 2600 ms.
# That warning is then over and its slot is freed, so the next gets the first, and sends at 7700 ms.
conformance:
  - clause: enbsim rule 7
    basis: choice
    requirement: A cell that nobody watches fills and frees its slots as a watched one does
duration: 8s
network:
  plmn: 001-01
  generate: {enbs: 1, cells_per_enb: 65}
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 1, warning_type: earthquake}
    expect: {completed: all}
  - at: 1200ms
    write_replace: {message_id: 4370, serial: 1, concurrent: true, text: Take cover}
    expect: {completed: all}
  - {at: 2600ms, kill: {message_id: 4370, serial: 1, area: {cells: [1/1]}}, expect: {cancelled: {1/1: 0}}}
  - {at: 2601ms, kill: {message_id: 4370, serial: 1, area: {cells: [1/2]}}, expect: {cancelled: {}}}
  - at: 6400ms
    write_replace: {message_id: 4370, serial: 2, concurrent: true, text: Take cover}
    expect: {completed: all}
  - {at: 7700ms, kill: {message_id: 4370, serial: 2, area: {cells: [1/3]}}, expect: {cancelled: {1/3: 0}}}
  - {at: 7701ms, kill: {message_id: 4370, serial: 2, area: {cells: [1/4]}}, expect: {cancelled: {}}}
