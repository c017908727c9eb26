<?xml version="1.0" encoding="UTF-8"?>
<container
  xmlns="urn:kiln:services"
  xmlns:r="https://example.org/schema/routing"
  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
>
  <r:config>
    <r:route name="list_notes" path="/notes" controller="ListNotes">
      <r:default name="limit"><integer>20</integer></r:default>
    </r:route>

    <r:route name="add_note" method="POST" path="/notes" controller="AddNote" />

    <r:route name="editor_settings" path="/settings/editor" controller="ShowDefaults">
      <r:default name="version"><string>2</string></r:default>
      <r:default name="width"><string>100%%</string></r:default>
      <r:default name="tab-size"><integer>4</integer></r:default>
      <r:default name="line-height"><float>1.5</float></r:default>
      <r:default name="spellcheck"><boolean>false</boolean></r:default>
      <r:default name="fonts">
        <list><string>serif</string></list>
      </r:default>
      <r:default name="autosave">
        <map>
          <boolean key="enabled">true</boolean>
          <list key="retry-after"><integer>1</integer><float>2.5</float></list>
        </map>
      </r:default>
      <r:default name="theme"><string xsi:nil="true" /></r:default>
    </r:route>
  </r:config>
</container>
