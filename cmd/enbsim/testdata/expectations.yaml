# Every key of an expectation, each with a value that holds and one that does not.
duration: 60s
network:
  plmn: 001-01
  radio: {paging_cycle: rf32}
  enbs:
    - id: 5
      cells: [{id: 1, tac: 1, eais: [0a0b0c]}, {id: 2, tac: 2}, {id: 3, tac: 3}, {id: 4, tac: 4}]
handsets: [{name: mine, cell: 5/1}]
steps:
  - write_replace: {message_id: 4353, serial: 7, area: {eais: [0a0b0c]}, period: 5s, broadcasts: 2, warning_type: tsunami, text: 津波です}
    expect:
      completed: «[5/1]¦[5/1, 5/2]»
      listed: «[5/1]¦[5/1, 5/1]»
      cell_count: «1¦2..»
      areas: «[0a0b0c]¦[]»
      message: «Write-Replace Warning Response¦Kill Response»
      messages: «1¦0»
      no_answer: «false¦true»
      reason: «started¦duplicate»
  - write_replace: {message_id: 4370, serial: 1, area: {cells: 5/3}, concurrent: true, period: 10s, broadcasts: 0, dcs: 0x44, contents: c0ffee, coordinates: abcd}
    expect:
      completed: «[5/3]¦[]»
  - at: 25s
    kill: {message_id: 4370, serial: 1}
    expect:
      cancelled: {5/3: «3¦2»}
  - kill: {message_id: 4370, serial: 2}
    expect:
      cancelled: «[]¦[5/3]»
  - kill: {message_id: 4370, serial: 1}
    fault: {omit: serial}
    expect:
      error: «reject¦transfer-syntax-error»
      diagnostics: «[serial]¦[message_id]»
  - raw: ff
    expect:
      hex: «000f40080000010002400130¦000f40080000010002400131»
  - fail: 5/4
    expect:
      failed: «[5/4]¦[5/3]»
  - restart: 5/4
    expect:
      restarted: «[5/4]¦[]»
expect:
  - broadcasts: «5¦4»
  - {cell: 5/1, message_id: «4353¦4352», broadcasts: 2}
  - {cell: 5/1, serial: «7¦8», broadcasts: 2}
  - {cell: 5/1, from: «3s¦0s», broadcasts: 1}
  - {cell: 5/1, to: «3s¦9s», broadcasts: 1}
  - {cell: «[5/2, 5/4]¦[5/2, 5/3, 5/4]», silent: true}
  - {cell: 5/1, silent: «false¦true»}
  - {cell: 5/1, broadcasts: «2¦3»}
  - {cell: 5/1, every: «5s¦5.4s»}
  - {cell: 5/1, first_pass: «320ms..700ms¦..320ms»}
  - {cell: 5/1, segments: «1¦2»}
  - {cell: 5/1, overruns: «0¦1..»}
  - {cell: 5/1, sib: «11¦12»}
  - {cell: «5/1¦5/2», sib: 11}
  - {cell: 5/1, primary: «true¦false»}
  - {cell: 5/1, primaries: «3..4¦5..»}
  - {cell: 5/1, warning_type: «tsunami¦earthquake»}
  - {cell: 5/1, security_info: «""¦00»}
  - {cell: 5/1, pages: «64¦32»}
  - {cell: 5/3, to: 20s, lists: «[12]¦[11]»}
  - {cell: 5/3, dcs: «0x44¦0x48»}
  - {cell: 5/3, contents: «c0ffee¦c0ff»}
  - {cell: 5/3, coordinates: «abcd¦""»}
  - {cell: 5/1, handsets: {text: «津波です¦津波»}}
  - {cell: 5/1, handsets: {alerted_within: «1s¦300ms»}}
  - {cell: «5/1¦5/2», handsets: {alerted_within: 4s}}
  - {cell: 5/1, handsets: {text_within: «1s¦300ms»}}
  - {cell: 5/1, handsets: {alerts: «1¦2»}}
  - handset: {name: mine, text: «津波です¦地震です»}
  - handset: {name: mine, alerted_within: «1s¦5ms»}
  - handset: {name: mine, text_within: «1s¦300ms»}
  - handset: {name: mine, alerts: «1¦0»}
