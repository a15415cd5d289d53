# A serial's geographical scope says where a copy is a duplicate, and a trigger has a handset look again at what it withheld.
name: Handsets that move
duration: 40s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
        - {id: 2, tac: 8}
handsets:
  - {name: driver, cell: 411/1, moves: [{at: 8s, cell: 411/2}]}
  - {name: walker, cell: 411/1, position: [35.8, 139.77], moves: [{at: 25s, position: [35.68, 139.77]}]}
steps:
  - write_replace: {message_id: 4371, serial: {scope: tracking_area}, concurrent: true, period: 5s, broadcasts: 3, text: Flood.}
  - at: 20s
    write_replace:
      message_id: 4372
      serial: {scope: plmn}
      concurrent: true
      text: Gas leak.
      coordinates: {circles: [{centre: [35.68, 139.77], radius_km: 2}]}
  - at: 30s
    write_replace: {message_id: geofencing_trigger, serial: 1, concurrent: true, trigger: [{message_id: 4372, serial: {scope: plmn}}]}
expect:
  - {message_id: 4371, handset: {name: driver, alerts: 2}}
  - {message_id: 4372, to: 30s, handset: {name: walker, alerts: 0}}
  - {message_id: 4372, handset: {name: walker, text: Gas leak.}}
