# Four pages need more than one SI message, and the last is mostly padding. One octet is the least that S1AP allows.
conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: Every octet of the contents goes out, in every page and in the padding
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: Every octet of the contents goes out, in every page and in the padding
duration: 6s
network: network.yaml
x-contents: &contents >-
  04
  d0f0b90c7abbcba0b719647ed7e52e5030180c0683c16030180c0683c16030180c0683c16030180c0683
  c16030180c0683c16030180c0683c16030180c0683c16030180c0683c16030180c0683c16030180452
  d0f0b90ca2dfdfa0b719647ed7e52e905028140a8542a15028140a8542a15028140a8542a15028140a85
  42a15028140a8542a15028140a8542a15028140a8542a15028140a8542a15028140a8542a150280452
  d0f0b90ca2a3e5e532e86d0699df75b90b341c0e87c3e170381c0e87c3e170381c0e87c3e170381c0e87
  c3e170381c0e87c3e170381c0e87c3e170381c0e87c3e170381c0e87c3e170381c0e87c3e170380452
  5474195476935d8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d168341a
  8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d10007
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, dcs: 0x01, contents: *contents, area: {cells: [411/1]}}
    expect: {completed: [411/1]}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, dcs: 0x01, contents: *contents, area: {cells: [411/2]}}
    expect: {completed: [411/2]}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3002, concurrent: true, dcs: 0x44, contents: a5, area: {cells: [411/3]}}
    expect: {completed: [411/3]}
expect:
  - {cell: [411/1, 411/2], dcs: 0x01, contents: *contents}
  - {cell: 411/3, dcs: 0x44, contents: a5}
