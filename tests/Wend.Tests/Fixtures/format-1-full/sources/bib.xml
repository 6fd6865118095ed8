<?xml version="1.0"?>
<!DOCTYPE bib [
  <!ELEMENT bib (book*)>
  <!ATTLIST bib xmlns:dc CDATA #IMPLIED>
  <!ELEMENT book (dc:title)>
  <!ATTLIST book key ID #REQUIRED cites IDREF #IMPLIED year CDATA #REQUIRED binding CDATA "paper">
  <!ELEMENT dc:title (#PCDATA)>
  <!ENTITY web "the Web">
]>
<?shelf top?>
<bib xmlns:dc="http://purl.org/dc/elements/1.1/">
  <!-- The last book is not valid. -->
  <book key="b1" year="1999" cites="b2"><dc:title>Data on &web;</dc:title></book>
  <book key="b2" year="1995" binding="cloth"><dc:title>Foundations</dc:title></book>
  <book key="b3">
    <note>untitled</note>
  </book>
</bib>
