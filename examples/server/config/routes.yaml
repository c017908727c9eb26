routing:
  routes:
    latest_notes:
      path: /notes/latest
      controller: ListNotes
      defaults: { limit: 1 }

    print_settings:
      path: /settings/print
      controller: ShowDefaults
      defaults:
        version: '1.10'
        copies: 1
        scale: 0.75
        duplex: true
        paper-sizes: [A4, Letter]
        margins: { top: 20, left-right: 12.5 }
        watermark: null
