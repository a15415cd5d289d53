conformance:
  - clause: TS 25.419 10.4
    basis: specification
    requirement: A request with an invalid value fails, a misplaced indication gets Error Indication, and a stray response gets nothing
  - clause: TS 25.419 10.5
    basis: specification
    requirement: A faulty Error Indication is not answered
duration: 5s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, dcs: 0x0f, contents: "020000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000"} # says two pages, and has one
    expect: {message: Write-Replace Failure, error: parameter-value-invalid}
  - raw: "00064010000001000f4009000000f11000010002" # Failure
    expect: {message: Error Indication, error: message-not-compatible-with-receiver-state}
  - raw: "20050010000001000f0009000000f11000010002" # Reset Complete
    expect: {no_answer: true}
  - raw: "00074008000001000240010c" # Error Indication
    fault: {add: [{id: 900, criticality: reject}]}
    expect: {no_answer: true}
expect:
  - {service_area: all, silent: true}
