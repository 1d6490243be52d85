package io.paraload.coordinator.internal.charset;

/** The languages of the code pages, in the notation of {@link Alphabet}. The weights are estimates. */
final class Alphabets {
    /** Pairs of letters that are common further east, and rare in the west. */
    private static final String EASTERN = "cz sz rz zn zd zv zb zc zl zm zk vn vk vc vd vy yk ky cj cs gy dz v. ju uo";

    static final Language GERMAN = new Alphabet(
            "ä30>Cu ö24>C ü36>C Vß<ß10 é1",
            "",
            new Spellings(
                    EASTERN + " y", "ür ück ün üb üh ül üs üt ön ör öl öh öf ös än är äh äu ät äf äl äs äg aß oß ße"));
    static final Language FRENCH = new Alphabet(
            "é120 Ciu<è26>cdglmnqrstvzbf .jlt<à8>. Cu.<ê8>tmclnpvq C.<â5>tcnlmgp Cae.<ç7>aou C.<ô6>tlnmp Ca.<î2>tlnm Co<û2>tlrnm aou<ï2 oau<ë3 o<ù1>. œ2>ui aog<ü1 ÿ1",
            "àé",
            new Spellings(
                    EASTERN + " k w j. aa ii uu oj aj ij ej ai. yt o. a.",
                    "ère ème ève èce ège ène èle ès. èse ète èque ièr èvr èch ède êt ême êch êne hât âte âge âce ôt ône ôle ôm ôp aît île oût ûr ço ça çu aï oï oë ël où éjà oilà ée é. ér éc ét œu"));
    static final Language SPANISH = new Alphabet(
            "á22 é15 í24 ó26 ú7 V<ñ16>V g<ü1>ei",
            "óéá",
            new Spellings(
                    EASTERN + " k w tt ss aa uu oj ij yt yl ym i.",
                    "ón. ía ío án ás ál ár és ér ín íg ña ño ñe úl ún úb úm ús stá otá amá rá. erú"));
    static final Language PORTUGUESE = new Alphabet(
            "Ci<ã30>oes. Vnrlcp<ç20>aouãõ á14 é14 í11 ó8 Cu<ê6>nsmc. Ci<õ5>e ú4 â4>nm ô3>nm. .<à2>s.",
            "éàó",
            new Spellings(
                    EASTERN + " k w y j. aa",
                    "ão ães ãe ões çã çõ ça ço ênc ês cê ânc âni ând ânt âm ôni ôm ári áv ás ór ív íl ém úd úb"));
    static final Language ITALIAN = new Alphabet(
            "tr<à40>. .fo<è12>. rlic<ò10>. irtl<ù6>. dsl<ì5>. é8>.",
            "èà",
            new Spellings(
                    EASTERN + " k w y j x", "ità ttà età ltà rtà erà arà più erò ciò olò uò edì osì rlì ffè ioè ché"));
    static final Language CATALAN = new Alphabet(
            "Ciu.<à20>C. Ciu<è12>C é14 í14 ó20 Ci.<ò10>C ú5 ç6>aou. V<ï3 gqV<ü2",
            "",
            new Spellings(EASTERN + " k w z", "ènc ànc àri àti òri òn ció rç. qü"));
    static final Language DUTCH =
            new Alphabet("eio<ë50 V<ï15 é20 V<ö5 ü5 C<è5>C", "", new Spellings(EASTERN, "ië eë eï aï oö"));
    static final Language DANISH = new Alphabet(
            "Cyea.<ø40>Cye. å32>Ce. æ24>C é3",
            "åø",
            new Spellings(
                    EASTERN + " z w c q a. o. i. u.",
                    "ør øn øb ød øg øj øl øm øs øv øy øk øp øt jø sø. dø. år ål ån ås åd åb åg på ær æn æl æk æs æd æg æt"));
    static final Language SWEDISH = new Alphabet(
            "Cy.<å28>C. ä38 ö32 é2",
            "åö",
            new Spellings(EASTERN + " z w", "ör ön öm öd ög ök öp öt jö än är äl äs äg år ån ål ås åk eå mö"));
    static final Language FINNISH =
            new Alphabet("ä80 ö18 å1", "", new Spellings(EASTERN + " b c f w z", "ää ä. äi äy yö äk är äm"));
    static final Language ICELANDIC = new Alphabet(
            "Vrgfy<ð24 á16 í14 ó13 .<þ8>Vrvj æ8 ö8 ú7 é3 Cþ.<ý4>C",
            "áí",
            new Spellings("c z w q e. o.", "ður uð ið. að. rð óð ðs þó þo þj þú þi þý rþ gð dótt vík ýr ýð"));
    static final Language IRISH =
            new Alphabet("á28 í28 é18 ó14 ú12", "óéí", new Spellings("k w v z y j", "ái éi ói úi aí"));
    static final Language ALBANIAN =
            new Alphabet("ë90 ç10", "ë", new Spellings("w ai au ie uo ia is as", "ër të në ës"));
    static final Language ESTONIAN = new Alphabet(
            "ä36 C.<õ32>Ciuea ü20 ö10 š3 ž2",
            "",
            new Spellings(
                    "c f w x y z q",
                    "ää öö üü õi õu võ põ õr õn tõ õl kõ õp jõ lõ sõ nõ mõ rõ tš ši še šo ša dž ži ža až"));
    static final Language CZECH = new Alphabet(
            "á22 í26 bdfmnptv<ě12>C. é9 Vbdtkpvhzsm.<ř11>Vsmtknžb C<ý9>C. č11 ž8 š9 C<ů4>C. V<ň2 .<ú2 V<ť1 V<ď1 ó1",
            "",
            new Spellings(
                    "q w x g ll tt ss rr mm nn ee ph th",
                    "ní ně vě mě dě tě pě př tř dř ří ře řá ři ář ový ký ný ých ým ová ů. ův ům ůs ůl oř čn čk če čí ič oč ač eč či št še ší že ži ží žn eň eď ýr šť"));
    static final Language SLOVAK = new Alphabet(
            "á22 í13 č12 C<ý10>C. ž9 š10 é8 ú9 ť7 ľ5>aounkbvmst. V<ň3 ô2 ď2 ä1 ó2 C<ĺ1>C C<ŕ1>C",
            "",
            new Spellings(
                    "q w x ll tt ss rr mm ee ph th",
                    "ať iť sť eľ aľ ľa ľu ový ký ný ých ová čn čk če ič oč ač št še že ži ôv ôs ôž eď ďa ĺž ĺb ďt iď ĺp ĺn ŕt"));
    static final Language POLISH = new Alphabet(
            "ł26 Ci<ą14>cdbgtzsżłkpwć. Ci<ę15>cdbgtzżłkpśćls. ó14>wrdłbjżlcztgs ż11 ś10>cćlmnrwpć. Vśźj<ć5>.m V<ń7>sc.kb ź2",
            "",
            new Spellings(
                    "v q x ll tt ss rr",
                    "ał ła ło łu ły eł ił ył ół ów ąc ią ją ąd ię ęd ęc ęk ęp ść śc śl św ńs ań eń że ży ać ić dź"));
    static final Language HUNGARIAN = new Alphabet(
            "á30 é30 ö10 ó9 Cy.<ő9>Cie. í5 ü6 ú3 Cy.<ű3>Ce.",
            "ő",
            new Spellings("q w x", "ás és ég ág ér ár ül ő. ől ős őr őz őd lő tő ű. űk űv űr mű yű"));
    static final Language CROATIAN = new Alphabet(
            "č30 š28 ž18 Vš.<ć20>Vnk. Vr.<đ5>V",
            "",
            new Spellings(
                    "q w x y ll tt ss rr mm nn ff ee ph th ch ou ai ia iu",
                    "ić će ća ću čn čk če či ča čl čr ič ač oč eč uč zč št še ši šk že ži ža đe đa đu"));
    static final Language ROMANIAN = new Alphabet(
            "C<ă40>Ciu. ş20 ţ20>V. .e<î8>nml C<â10>Ci",
            "",
            new Spellings("k q w y ss tt ll", "ă. ăr ăt ăl ău şt şi eş aş ţi ţa în ân âr"));
    static final Language TURKISH = new Alphabet(
            "Cy.<ı40>Cy. ü18 ş18 ç12 V<ğ11 ö8 İ22 â1",
            "",
            new Spellings(
                    "q w x j aa ii uu ch ck ou th ov",
                    "lı sı rı nı dı tı ın ır ıl ık ım ış ıy ız şı şe şi şt şl aş iş oğ ağ eğ ğı ği ğl iğ uğ öğ uş üş eş şa şu kâ çe çi ça ün ür ül öz ön"));
    static final Language LITHUANIAN = new Alphabet(
            "C<ė24>C. š24 Ci<ų14>.j ž13 Ci<ą7>.sž ntlsjdrk.<į5>Cė. č8>ie Ci.<ū8>C C<ę3>.s",
            "į",
            new Spellings(
                    "q w x h f ll tt ss rr nn mm cc ff pp t. d. l. n. r. k. b. g. p. z.",
                    "ė. ės ėj ėl ėt ėd ėn ėr ėm ų. ių ųj ą. iš aš eš ši šk št už ži ža že ž. či ūr ūt ūn ūs ęs .įg .įv .įr .įt .įk .įj .įs .įd .įm nį. tį. lį. ę."));
    static final Language LATVIAN = new Alphabet(
            "C.<ā34>C. C.<ē17>C. C.<ī18>C. š13 C.<ū5>C ņ5 ļ4>V.kņ ž3 Všlrs.<ķ2>eiēīua ģ2>V č2",
            "",
            new Spellings(
                    "q w x y ll tt ss rr nn cc ff ch ou t. d. l. n. r. k. b. g. p. z.",
                    "ā. ās āj āt ār āl āk ēt ēj ēr ēl ēs īb īg īt īv īd ša ņa ņe aļ ņu ņš ļa ļu ķi ķe šķ ģi"));

    static final Language RUSSIAN = new Alphabet(
            "о100 е80 а88 и74 н66 т58 с54 р52 в46 л44 к40 м30 д29 п27 у25 я19 C<ы16 C<ь15 г17 з15 б17 ч12 V<й13 х9"
                    + " ж8 ш8 ю6 ц6 щ3 э3 ф5 ё2 C<ъ1>еяюё",
            "авиксуояг");
    static final Language UKRAINIAN = new Alphabet(
            "о92 а86 н68 C<и60 і58 в52 т50 е48 р50 с42 к42 л38 у34 д33 м30 п28 я22 з21 C<ь17 б16 г15 ч12 х10 V<й12"
                    + " ц10 ж8 ю8 ш8 V.<ї7 V.<є5 щ4 ф4 ґ1",
            "авізуйяоє");
    static final Language BULGARIAN = new Alphabet(
            "а120 о90 е88 и86 н72 т70 р52 с48 в46 л36 к38 д34 п30 м26 з22 я18 C<ъ17>C у15 г15 б16 ч12 ц7 ж7 V<й6 х6"
                    + " щ5 ш5 ф5 ю2",
            "авиесуяг");
    static final Language SERBIAN = new Alphabet(
            "а118 и96 о92 е88 н62 р54 с50 т48 у42 в38 ј34 д36 к40 м32 л30 п30 з17 г16 б15 ч10 ш10 ц9 ж6 њ6 ћ7 љ5 х6"
                    + " ф4 ђ3 џ1 ќ1 ѓ1",
            "аиусо");
    static final Language GREEK = new Alphabet(
            "α105 ο76 ι68 ε58 τ72 ν62 σ44>VC ρ48 κ42 π38 μ34 λ32 υ34 η36 V<ς36>. ί26 ά22 ό20 έ17 ή15 γ18 δ17 ω14 χ11"
                    + " θ11 ύ10 φ9 β9 ώ7 ξ4 ζ4 ψ2 ϊ1",
            "ηοή");
    static final Language HEBREW = new Alphabet(
            "י110 ו104 ה82 ל68 ר62 א56 ת54 ב50 מ50>C ש44 נ38>C ד30 ם26>. ע28 ח24 ק26 כ20>C פ22>C ס20 ט18 ג16 ן14>."
                    + " צ12>C ז9 ך4>. ף3>. ץ2>.",
            "");
    static final Language ARABIC = new Alphabet(
            "ا140 ل105 ي78 م62 و58 ن54 ر50 ت44 ب36 ة30>. د31 ع30 س28 ف24 ه20 ك22 ق20 أ16 ح18 ج14 ش10 ط9 ص10 خ8 إ7"
                    + " ى6>. ز7 ض5 ث5 ذ5 غ6 ئ4 ء3 ظ2 آ1 ؤ1 پ2 ک3 گ2 چ1",
            "و");
    static final Language THAI = new Alphabet(
            "า72 น62 ร54 อ44 ก44 เ42>C ่40 ง38 ม36 ั36>C ้34 ย30 ว28 ี28 ล28 ด26 ท22 ิ26 ต22 ส22 ะ20 บ20 ป17 ค18 ห16 แ13>C"
                    + " พ13 จ12 ข12 ไ12>C ช12 ื11 ุ11 ู10 ใ9>C ์10 โ8>C ็7 ำ7 ศ5 ถ5 ซ5 ึ4 ผ5 ภ4 ธ4 ณ4 ษ3 ญ3 ฟ3 ฐ1 ฮ1 ฉ1 ฝ1",
            "");

    private Alphabets() {}
}
