# The expected bytes were encoded by pycrate.
conformance:
  - clause: TS 38.413 9.3.1.43
    basis: choice
    requirement: The Broadcast Completed Area List has the form of the request, with NR cells
  - clause: TS 38.413 9.3.1.44
    basis: choice
    requirement: The Broadcast Cancelled Area List has the form of the request, with NR cells
duration: 34s
network:
  plmn: 001-01
  gnbs: [{id: 411, cells: [{id: 1, tac: 1, eais: [130001]}, {id: 2, tac: 0x010203, eais: [130001]}, {id: 3, tac: 1}]}]
x-warning: &warning {message_id: 4370, serial: 0x4001, concurrent: true, period: 5s, broadcasts: 0, text: Take cover}
steps:
  - at: 0s
    write_replace: {<<: *warning, area: {cells: [411/1]}}
    expect: {hex: [2033001f000003002300021112005f00024001000d400c6000000000f11000066c0010]}
  - at: 0s
    write_replace: {<<: *warning, area: {tais: [001-01/0x010203]}}
    expect: {hex: [20330028000003002300021112005f00024001000d40158000000000f11001020300000000f11000066c0020]}
  - at: 0s
    write_replace: {<<: *warning, area: {eais: [130001, 130002]}}
    expect: {hex: [2033002d000003002300021112005f00024001000d401aa000000013000100010000f11000066c001000f11000066c0020]}
  - at: 33s
    kill: {message_id: 4370, serial: 0x4001, area: {eais: [130001]}}
    expect: {hex: [20200032000003002300021112005f00024001000c401fa000000013000100010000f11000066c001000070000f11000066c00200007]}
