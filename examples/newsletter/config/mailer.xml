<?xml version="1.0" encoding="UTF-8"?>
<container xmlns="urn:kiln:services" xmlns:mailer="https://example.org/schema/mailer">
  <mailer:config sender="%env(NEWSLETTER_SENDER)%">
    <mailer:header name="List-Id">%title% &lt;gazette.example.org&gt;</mailer:header>
  </mailer:config>

  <services>
    <service id="transport" class="../src/mailer/transport.ts#ConsoleTransport" />
  </services>
</container>
