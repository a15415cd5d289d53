version: 1
name: Stored
duration: 6s
network: network.yaml
core: {mmes: 2, sbc_delay: 5ms}
handsets:
  - {name: far, cell: 21/1, ue_id: 5, position: [10, 10]}
steps:
  - at: 1s
    write_replace:
      message_id: 4352
      serial: {code: 3, update: 1}
      area: {eais: [010006]}
      warning_type: earthquake
      text: 揺れに注意
      language: ja
    expect: {completed: [21/1]}
  - at: 3s
    write_replace:
      message_id: presidential
      serial: 0x3000
      area: {cells: [21/1]}
      concurrent: true
      text: Leave the coast.
      coordinates: {circles: [{centre: [35.5, 139.5], radius_km: 2}]}
  - write_replace: {message_id: 4371, serial: 1, area: {cells: [22/1]}, dcs: 15}
  - write_replace: {message_id: 4353, serial: 1, service_areas: [1/2], warning_type: tsunami, text: Go up.}
    expect: {completed: [1/2]}
expect:
  - {cell: 21/1, message_id: 4352, broadcasts: 1, handsets: {alerted_within: 4s, text: 揺れに注意}}
  - {cell: 21/2, silent: true}
  - {cell: 22/1, broadcasts: 1}
