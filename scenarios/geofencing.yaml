# The whole cell gets the warning with its coordinates. A handset that knows its position alerts only inside them.
name: Geo-fencing on the handset
duration: 15s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
handsets:
  - {name: inside, cell: 411/1, position: [38.90, -77.03]}
  - {name: outside, cell: 411/1, position: [38.95, -77.03]}
steps:
  - write_replace:
      message_id: 4371
      serial: 1
      concurrent: true
      text: Gas leak. Leave the area.
      coordinates:
        circles: [{centre: [38.90, -77.04], radius_km: 2}]
expect:
  - handset: {name: inside, text: Gas leak. Leave the area.}
  - handset: {name: outside, alerts: 0}
