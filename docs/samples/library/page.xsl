<html xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <head><title><xsl:value-of select="/page/title"/></title></head>
  <body>
    <h1><xsl:value-of select="/page/title"/></h1>
    <xsl:for-each select="/page/*[@href]">
      <p><xsl:value-of select="name()"/>: <a href="{@href}"><xsl:value-of select="title"/></a></p>
    </xsl:for-each>
  </body>
</html>
