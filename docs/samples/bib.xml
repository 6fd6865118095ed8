<?xml version="1.0" encoding="utf-8"?>
<bib>
  <book id="web" year="1999">
    <title>Data on the Web</title>
    <author><last>Abiteboul</last></author>
    <author><last>Buneman</last></author>
    <author><last>Suciu</last></author>
    <cites idref="foundations"/>
  </book>
  <book id="foundations" year="1995">
    <title>Foundations of Databases</title>
    <author><last>Abiteboul</last></author>
    <author><last>Hull</last></author>
    <author><last>Vianu</last></author>
  </book>
</bib>
