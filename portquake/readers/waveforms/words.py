"""Patterns of lower-case words that say what a record measured, and where."""

ACCELERATION = r"加速度|(?<![a-z])acc(?:el(?:eration|erogram)?)?(?![a-z])"
OTHER_MOTION = r"(?<!加)速度|変位|(?<![a-z])(?:vel(?:ocity|ocities)?|disp?(?:l|lacements?)?)(?![a-z])"
BOREHOLE = r"地中|孔[底内中]|坑[底内]|地下(?!水)|bore ?-?hole|down ?-?hole|underground|subsurface"
SURFACE = r"地表面?|地上|(?<!sub)surface|free[- ]?field"
# Processed, incomplete, or recorded somewhere else than on the ground.
NOT_THE_GROUND = (
    r"正規化|基準化|振幅調整|normali[sz]ed|\bscaled|スペクトル|spectr|fourier|フーリエ"
    r"|応答|包絡|envelope|\brms\b|移動平均"
    r"|基盤(?!強震)|bedrock|outcrop|はぎ[と取]|引き?戻|\b2e\b|deconvol|構造物|建物|屋上|天端|(?:桟橋|岸壁|堤)上|\d階|海底|roof|floor"
    r"|structure|building|crest|抜粋|一部|excerpt|truncated|欠測|欠損|飽和|振り?切れ|saturat|clipp|故障|不良|異常"
    r"|(?:elevation|height|標高)[^\d\n]{0,6}-\d\d"
)
