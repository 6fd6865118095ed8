using System.Text;

namespace Wend.Formats.Xml;

/// <summary>The named characters of DocBook 4, as a DTD that stands in for the one on the web.</summary>
internal static class DocBookEntities
{
    /// <summary>The names of ISO 8879's nineteen sets, and the euro. One that HTML has too has HTML's code points.</summary>
    private const string Characters = """
        cularr=21B6 curarr=21B7 dArr=21D3 darr2=21CA dharl=21C3 dharr=21C2 lAarr=21DA Larr=219E larr2=21C7 larrhk=21A9
        larrlp=21AB larrtl=21A2 lhard=21BD lharu=21BC hArr=21D4 harr=2194 lrarr2=21C6 rlarr2=21C4 harrw=21AD rlhar2=21CC
        lrhar2=21CB lsh=21B0 map=21A6 mumap=22B8 nearr=2197 nlArr=21CD nlarr=219A nhArr=21CE nharr=21AE nrarr=219B nrArr=21CF
        nwarr=2196 olarr=21BA orarr=21BB rAarr=21DB Rarr=21A0 rarr2=21C9 rarrhk=21AA rarrlp=21AC rarrtl=21A3 rarrw=219D
        rhard=21C1 rharu=21C0 rsh=21B1 drarr=2198 dlarr=2199 uArr=21D1 uarr2=21C8 vArr=21D5 varr=2195 uharl=21BF uharr=21BE
        xlArr=27F8 xhArr=27FA xharr=27F7 xrArr=27F9 amalg=2A3F Barwed=2306 barwed=2305 Cap=22D2 Cup=22D3 cuvee=22CE cuwed=22CF
        diam=22C4 divonx=22C7 intcal=22BA lthree=22CB ltimes=22C9 minusb=229F oast=229B ocir=229A odash=229D odot=2299
        ominus=2296 oplus=2295 osol=2298 otimes=2297 plusb=229E plusdo=2214 rthree=22CC rtimes=22CA sdot=22C5 sdotb=22A1
        setmn=2216 sqcap=2293 sqcup=2294 ssetmn=2216 sstarf=22C6 timesb=22A0 top=22A4 uplus=228E wreath=2240 xcirc=25EF
        xdtri=25BD xutri=25B3 coprod=2210 prod=220F sum=2211 rceil=2309 rfloor=230B rpargt=2994 urcorn=231D drcorn=231F
        lceil=2308 lfloor=230A ulcorn=231C dlcorn=231E gnap=2A8A gne=2A88 gnE=2269 gnsim=22E7 gvnE=2269+FE00 lnap=2A89 lnE=2268
        lne=2A87 lnsim=22E6 lvnE=2268+FE00 nap=2249 ncong=2247 nequiv=2262 ngE=2267+338 nge=2271 nges=2A7E+338 ngt=226F nle=2270
        nlE=2266+338 nles=2A7D+338 nlt=226E nltri=22EA nltrie=22EC nmid=2224 npar=2226 npr=2280 npre=2AAF+338 nrtri=22EB
        nrtrie=22ED nsc=2281 nsce=2AB0+338 nsim=2241 nsime=2244 nsmid=2224 nspar=2226 nsub=2284 nsube=2288 nsubE=2AC5+338
        nsup=2285 nsupE=2AC6+338 nsupe=2289 nvdash=22AC nvDash=22AD nVDash=22AF nVdash=22AE prnap=2AB9 prnE=2AB5 prnsim=22E8
        scnap=2ABA scnE=2AB6 scnsim=22E9 subne=228A subnE=2ACB supne=228B supnE=2ACC vsubnE=2ACB+FE00 vsubne=228A+FE00
        vsupne=228B+FE00 vsupnE=2ACC+FE00 ang=2220 angmsd=2221 beth=2136 bprime=2035 comp=2201 daleth=2138 ell=2113 empty=2205
        gimel=2137 image=2111 inodot=131 nexist=2204 oS=24C8 planck=210F real=211C sbsol=FE68 vprime=2032 weierp=2118 ape=224A
        asymp=2248 bcong=224C bepsi=3F6 bowtie=22C8 bsim=223D bsime=22CD bump=224E bumpe=224F cire=2257 colone=2254 cuepr=22DE
        cuesc=22DF cupre=227C dashv=22A3 ecir=2256 ecolon=2255 eDot=2251 esdot=2250 efDot=2252 egs=2A96 els=2A95 erDot=2253
        fork=22D4 frown=2322 gap=2A86 gsdot=22D7 gE=2267 gel=22DB gEl=2A8C ges=2A7E Gg=22D9 gl=2277 gsim=2273 Gt=226B lap=2A85
        ldot=22D6 lE=2266 lEg=2A8B leg=22DA les=2A7D lg=2276 Ll=22D8 lsim=2272 Lt=226A ltrie=22B4 mid=2223 models=22A7 pr=227A
        prap=2AB7 pre=2AAF prsim=227E rtrie=22B5 samalg=2210 sc=227B scap=2AB8 sccue=227D sce=2AB0 scsim=227F sfrown=2322
        smid=2223 smile=2323 spar=2225 sqsub=228F sqsube=2291 sqsup=2290 sqsupe=2292 ssmile=2323 Sub=22D0 subE=2AC5 Sup=22D1
        supE=2AC6 thkap=2248 thksim=223C trie=225C twixt=226C vdash=22A2 Vdash=22A9 vDash=22A8 veebar=22BB vltri=22B2 vprop=221D
        vrtri=22B3 Vvdash=22AA boxh=2500 boxv=2502 boxur=2514 boxul=2518 boxdl=2510 boxdr=250C boxvr=251C boxhu=2534 boxvl=2524
        boxhd=252C boxvh=253C boxvR=255E boxhU=2568 boxvL=2561 boxhD=2565 boxvH=256A boxH=2550 boxV=2551 boxUR=255A boxUL=255D
        boxDL=2557 boxDR=2554 boxVR=2560 boxHU=2569 boxVL=2563 boxHD=2566 boxVH=256C boxVr=255F boxHu=2567 boxVl=2562 boxHd=2564
        boxVh=256B boxuR=2558 boxUl=255C boxdL=2555 boxDr=2553 boxUr=2559 boxuL=255B boxDl=2556 boxdR=2552 acy=430 Acy=410
        bcy=431 Bcy=411 vcy=432 Vcy=412 gcy=433 Gcy=413 dcy=434 Dcy=414 iecy=435 IEcy=415 iocy=451 IOcy=401 zhcy=436 ZHcy=416
        zcy=437 Zcy=417 icy=438 Icy=418 jcy=439 Jcy=419 kcy=43A Kcy=41A lcy=43B Lcy=41B mcy=43C Mcy=41C ncy=43D Ncy=41D ocy=43E
        Ocy=41E pcy=43F Pcy=41F rcy=440 Rcy=420 scy=441 Scy=421 tcy=442 Tcy=422 ucy=443 Ucy=423 fcy=444 Fcy=424 khcy=445
        KHcy=425 tscy=446 TScy=426 chcy=447 CHcy=427 shcy=448 SHcy=428 shchcy=449 SHCHcy=429 hardcy=44A HARDcy=42A ycy=44B
        Ycy=42B softcy=44C SOFTcy=42C ecy=44D Ecy=42D yucy=44E YUcy=42E yacy=44F YAcy=42F numero=2116 djcy=452 DJcy=402 gjcy=453
        GJcy=403 jukcy=454 Jukcy=404 dscy=455 DScy=405 iukcy=456 Iukcy=406 yicy=457 YIcy=407 jsercy=458 Jsercy=408 ljcy=459
        LJcy=409 njcy=45A NJcy=40A tshcy=45B TSHcy=40B kjcy=45C KJcy=40C ubrcy=45E Ubrcy=40E dzcy=45F DZcy=40F acute=B4
        breve=2D8 caron=2C7 cedil=B8 circ=2C6 dblac=2DD die=A8 dot=2D9 grave=60 macr=AF ogon=2DB ring=2DA tilde=2DC uml=A8
        agr=3B1 Agr=391 bgr=3B2 Bgr=392 ggr=3B3 Ggr=393 dgr=3B4 Dgr=394 egr=3B5 Egr=395 zgr=3B6 Zgr=396 eegr=3B7 EEgr=397
        thgr=3B8 THgr=398 igr=3B9 Igr=399 kgr=3BA Kgr=39A lgr=3BB Lgr=39B mgr=3BC Mgr=39C ngr=3BD Ngr=39D xgr=3BE Xgr=39E
        ogr=3BF Ogr=39F pgr=3C0 Pgr=3A0 rgr=3C1 Rgr=3A1 sgr=3C3 Sgr=3A3 sfgr=3C2 tgr=3C4 Tgr=3A4 ugr=3C5 Ugr=3A5 phgr=3C6
        PHgr=3A6 khgr=3C7 KHgr=3A7 psgr=3C8 PSgr=3A8 ohgr=3C9 OHgr=3A9 aacgr=3AC Aacgr=386 eacgr=3AD Eacgr=388 eeacgr=3AE
        EEacgr=389 idigr=3CA Idigr=3AA iacgr=3AF Iacgr=38A idiagr=390 oacgr=3CC Oacgr=38C udigr=3CB Udigr=3AB uacgr=3CD
        Uacgr=38E udiagr=3B0 ohacgr=3CE OHacgr=38F alpha=3B1 beta=3B2 gamma=3B3 Gamma=393 gammad=3DD delta=3B4 Delta=394
        epsi=3B5 epsiv=3F5 epsis=220A zeta=3B6 eta=3B7 thetas=3B8 Theta=398 thetav=3D1 iota=3B9 kappa=3BA kappav=3F0 lambda=3BB
        Lambda=39B mu=3BC nu=3BD xi=3BE Xi=39E pi=3C0 piv=3D6 Pi=3A0 rho=3C1 rhov=3F1 sigma=3C3 Sigma=3A3 sigmav=3C2 tau=3C4
        upsi=3C5 Upsi=3D2 phis=3C6 Phi=3A6 phiv=3D5 chi=3C7 psi=3C8 Psi=3A8 omega=3C9 Omega=3A9 b.alpha=3B1 b.beta=3B2
        b.gamma=3B3 b.Gamma=393 b.gammad=3DC b.delta=3B4 b.Delta=394 b.epsi=3B5 b.epsiv=3B5 b.epsis=3B5 b.zeta=3B6 b.eta=3B7
        b.thetas=3B8 b.Theta=398 b.thetav=3D1 b.iota=3B9 b.kappa=3BA b.kappav=3F0 b.lambda=3BB b.Lambda=39B b.mu=3BC b.nu=3BD
        b.xi=3BE b.Xi=39E b.pi=3C0 b.Pi=3A0 b.piv=3D6 b.rho=3C1 b.rhov=3F1 b.sigma=3C3 b.Sigma=3A3 b.sigmav=3C2 b.tau=3C4
        b.upsi=3C5 b.Upsi=3D2 b.phis=3C6 b.Phi=3A6 b.phiv=3D5 b.chi=3C7 b.psi=3C8 b.Psi=3A8 b.omega=3C9 b.Omega=3A9 aacute=E1
        Aacute=C1 acirc=E2 Acirc=C2 agrave=E0 Agrave=C0 aring=E5 Aring=C5 atilde=E3 Atilde=C3 auml=E4 Auml=C4 aelig=E6 AElig=C6
        ccedil=E7 Ccedil=C7 eth=F0 ETH=D0 eacute=E9 Eacute=C9 ecirc=EA Ecirc=CA egrave=E8 Egrave=C8 euml=EB Euml=CB iacute=ED
        Iacute=CD icirc=EE Icirc=CE igrave=EC Igrave=CC iuml=EF Iuml=CF ntilde=F1 Ntilde=D1 oacute=F3 Oacute=D3 ocirc=F4
        Ocirc=D4 ograve=F2 Ograve=D2 oslash=F8 Oslash=D8 otilde=F5 Otilde=D5 ouml=F6 Ouml=D6 szlig=DF thorn=FE THORN=DE
        uacute=FA Uacute=DA ucirc=FB Ucirc=DB ugrave=F9 Ugrave=D9 uuml=FC Uuml=DC yacute=FD Yacute=DD yuml=FF abreve=103
        Abreve=102 amacr=101 Amacr=100 aogon=105 Aogon=104 cacute=107 Cacute=106 ccaron=10D Ccaron=10C ccirc=109 Ccirc=108
        cdot=10B Cdot=10A dcaron=10F Dcaron=10E dstrok=111 Dstrok=110 ecaron=11B Ecaron=11A edot=117 Edot=116 emacr=113
        Emacr=112 eogon=119 Eogon=118 gacute=1F5 gbreve=11F Gbreve=11E Gcedil=122 gcirc=11D Gcirc=11C gdot=121 Gdot=120
        hcirc=125 Hcirc=124 hstrok=127 Hstrok=126 Idot=130 Imacr=12A imacr=12B ijlig=133 IJlig=132 iogon=12F Iogon=12E
        itilde=129 Itilde=128 jcirc=135 Jcirc=134 kcedil=137 Kcedil=136 kgreen=138 lacute=13A Lacute=139 lcaron=13E Lcaron=13D
        lcedil=13C Lcedil=13B lmidot=140 Lmidot=13F lstrok=142 Lstrok=141 nacute=144 Nacute=143 eng=14B ENG=14A napos=149
        ncaron=148 Ncaron=147 ncedil=146 Ncedil=145 odblac=151 Odblac=150 Omacr=14C omacr=14D oelig=153 OElig=152 racute=155
        Racute=154 rcaron=159 Rcaron=158 rcedil=157 Rcedil=156 sacute=15B Sacute=15A scaron=161 Scaron=160 scedil=15F Scedil=15E
        scirc=15D Scirc=15C tcaron=165 Tcaron=164 tcedil=163 Tcedil=162 tstrok=167 Tstrok=166 ubreve=16D Ubreve=16C udblac=171
        Udblac=170 umacr=16B Umacr=16A uogon=173 Uogon=172 uring=16F Uring=16E utilde=169 Utilde=168 wcirc=175 Wcirc=174
        ycirc=177 Ycirc=176 Yuml=178 zacute=17A Zacute=179 zcaron=17E Zcaron=17D zdot=17C Zdot=17B half=BD frac12=BD frac14=BC
        frac34=BE frac18=215B frac38=215C frac58=215D frac78=215E sup1=B9 sup2=B2 sup3=B3 plus=2B plusmn=B1 equals=3D divide=F7
        times=D7 curren=A4 pound=A3 dollar=24 cent=A2 yen=A5 num=23 percnt=25 ast=2A commat=40 lsqb=5B bsol=5C rsqb=5D lcub=7B
        horbar=2015 verbar=7C rcub=7D micro=B5 ohm=3A9 deg=B0 ordm=BA ordf=AA sect=A7 para=B6 middot=B7 larr=2190 rarr=2192
        uarr=2191 darr=2193 copy=A9 reg=AE trade=2122 brvbar=A6 not=AC sung=266A excl=21 iexcl=A1 lpar=28 rpar=29 comma=2C
        lowbar=5F hyphen=2010 period=2E sol=2F colon=3A semi=3B quest=3F iquest=BF laquo=AB raquo=BB lsquo=2018 rsquo=2019
        ldquo=201C rdquo=201D nbsp=A0 shy=AD emsp=2003 ensp=2002 emsp13=2004 emsp14=2005 numsp=2007 puncsp=2008 thinsp=2009
        hairsp=200A mdash=2014 ndash=2013 dash=2010 blank=2423 hellip=2026 nldr=2025 frac13=2153 frac23=2154 frac15=2155
        frac25=2156 frac35=2157 frac45=2158 frac16=2159 frac56=215A incare=2105 block=2588 uhblk=2580 lhblk=2584 blk14=2591
        blk12=2592 blk34=2593 marker=25AE cir=25CB squ=25A1 rect=25AD utri=25B5 dtri=25BF star=2606 bull=2022 squf=25AA
        utrif=25B4 dtrif=25BE ltrif=25C2 rtrif=25B8 clubs=2663 diams=2666 hearts=2665 spades=2660 malt=2720 dagger=2020
        Dagger=2021 check=2713 cross=2717 sharp=266F flat=266D male=2642 female=2640 phone=260E telrec=2315 copysr=2117
        caret=2041 lsquor=201A ldquor=201E fflig=FB00 filig=FB01 ffilig=FB03 ffllig=FB04 fllig=FB02 mldr=2026 rdquor=201D
        rsquor=2019 vellip=22EE hybull=2043 loz=25CA lozf=29EB ltri=25C3 rtri=25B9 starf=2605 natur=266E rx=211E sext=2736
        target=2316 dlcrop=230D drcrop=230C ulcrop=230F urcrop=230E aleph=2135 and=2227 ang90=221F angsph=2222 ap=2248
        becaus=2235 bottom=22A5 cap=2229 cong=2245 conint=222E cup=222A equiv=2261 exist=2203 forall=2200 fnof=192 ge=2265
        iff=21D4 infin=221E int=222B isin=2208 lang=27E8 lArr=21D0 le=2264 minus=2212 mnplus=2213 nabla=2207 ne=2260 ni=220B
        or=2228 par=2225 part=2202 permil=2030 perp=22A5 prime=2032 Prime=2033 prop=221D radic=221A rang=27E9 rArr=21D2 sim=223C
        sime=2243 square=25A1 sub=2282 sube=2286 sup=2283 supe=2287 there4=2234 Verbar=2016 angst=C5 bernou=212C compfn=2218
        Dot=A8 DotDot=20DC hamilt=210B lagran=2112 lowast=2217 notin=2209 order=2134 phmmat=2133 tdot=20DB tprime=2034
        wedgeq=2259 euro=20AC
        """;

    private static readonly string[] Sets = ["lat", "num", "pub", "tech", "grk", "ams", "box", "cyr", "dia"];

    public static byte[] Declarations => field ??= Encoding.UTF8.GetBytes(string.Concat(
        from entry in Characters.Split(' ', '\n')
        let sides = entry.Split('=')
        select $"<!ENTITY {sides[0]} '&#x{sides[1].Replace("+", ";&#x")};'>"));

    /// <summary>Whether identifiers are those of a DocBook DTD, of its module of characters, or of one of the sets.</summary>
    public static bool AreIn(string publicId, string systemId)
    {
        const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;
        var file = systemId[(systemId.LastIndexOf('/') + 1)..].Replace("-", "");
        return (publicId.Contains("//DTD", AnyCase) && publicId.Contains("DocBook", AnyCase))
            || (systemId.Contains("docbook", AnyCase) && file.EndsWith(".dtd", AnyCase))
            || file.StartsWith("dbcent", AnyCase)
            || publicId.StartsWith("ISO 8879", AnyCase)
            || (file.EndsWith(".ent", AnyCase) && Sets.Any(set => file.StartsWith("iso" + set, AnyCase)));
    }
}
