<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="text"/>
  <xsl:param name="since" select="0"/>
  <xsl:template match="/">
    <xsl:for-each select="//book[@year >= $since]">
      <xsl:value-of select="concat(@year, ' ', title, '&#10;')"/>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
