# One alert on three generations of radio. The CBC makes three requests of the first step: one to an
# MME, and two to an AMF's PWS-IWF, of which only that with the RAT Selector reaches the gNB.
# The RNC takes a request of its own, in SABP.
name: One alert in LTE, NR and UMTS
description: A CBC warns eNBs, an ng-eNB, a gNB and an RNC, reloads a restarted NR cell, and stops the warning.
duration: 60s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells: [{id: 1, tac: 7, position: [35.33, 139.55]}, {id: 2, tac: 8, position: [35.33, 139.55]}]
  ng_enbs:
    - {id: 412, cells: [{id: 1, tac: 7, position: [35.345, 139.49]}]}
  gnbs:
    - id: 500
      cells:
        - {id: 1, tac: 7, position: [35.3, 139.52]}
        - {id: 2, tac: 7, position: [35.3, 139.52]}
        - {id: 3, tac: 8, position: [35.33, 139.55]}
  service_areas:
    - {lac: 1, sac: 1}
core: {mmes: 2, amfs: 2}
x-alert: &alert
  message_id: 4370
  serial: 0x3001
  period: 10s
  broadcasts: 0 # until it is stopped
  text: Flood warning. Move to high ground.
steps:
  - at: 0s
    write_replace: {<<: *alert, concurrent: true, area: {tais: [001-01/7]}}
    expect: {completed: [411/1, 412/1, 500/1, 500/2]}
  - at: 0s
    write_replace: {<<: *alert, service_areas: all}
    expect: {completed: [1/1]}
  - at: 15s
    restart: {cells: [500/2]}
    expect: {restarted: [500/2], reason: reloaded}
  - at: 39s
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 4, 412/1: 4, 500/1: 4, 500/2: 3}}
  - at: 39s
    kill: {message_id: 4370, serial: 0x3001, service_areas: all}
    expect: {counts: {1/1: 4}}
expect:
  - {cell: [411/1, 412/1, 500/1, 500/2], handsets: {alerted_within: 4s, alerts: 1}}
  - {cell: [411/2, 500/3], silent: true}
  - {service_area: 1/1, broadcasts: 4, text: Flood warning. Move to high ground.}
